"""What a fit returns: estimates, conditional variances, forecasts and cautions."""
