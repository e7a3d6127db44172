"""From saved patterns to sources: windows, clusters, diagnostics and proportions."""
