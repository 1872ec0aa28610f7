"""Why an answer fails. `known` needs only its results; the rest reads and reruns its code."""
