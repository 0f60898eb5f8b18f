"""Files that declare their nodes, links and demands apart."""
