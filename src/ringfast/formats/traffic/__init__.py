"""From traffic between names to lightpaths on a ring."""
