"""What every process needs: diagnostics, progress, signals and exit statuses."""
