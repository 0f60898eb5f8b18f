"""ringfast's own files: instances and plans as JSON."""
