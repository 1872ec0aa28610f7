class CourseError(Exception):
    """Something that the user can put right. The command line prints the message alone."""


class InUse(CourseError, PermissionError):
    """A file cannot be replaced just now. It is as it was."""
