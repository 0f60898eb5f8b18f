"""The "auto" and "exact" methods: the order of their stages, and how much work each gets."""
