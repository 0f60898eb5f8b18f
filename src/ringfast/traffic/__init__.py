"""From amounts, services and growth to circuits or lightpaths; and synthetic traffic."""
