"""Writers of notation: respelling a score in place, and making a new one."""
