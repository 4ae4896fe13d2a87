"""What every layer uses: errors, units, files and curves. It knows no spring."""
