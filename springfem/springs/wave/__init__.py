"""Wave springs."""
