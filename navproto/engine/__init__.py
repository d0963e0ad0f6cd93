"""One `Request` and one `Engine`, which every front end goes through."""
