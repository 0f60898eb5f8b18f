"""The ring in service: a saved plan, or a segment table read as rows, then circuits, then loads."""
