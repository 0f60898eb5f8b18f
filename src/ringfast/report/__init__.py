"""Plans for people: a summary, tables, pictures and a page. Each module loads only what it needs."""
