"""The packing's linear program, and the certificates that its prices give."""
