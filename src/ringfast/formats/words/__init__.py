"""What one text means: a header, a name, a number, a service or a protection."""
