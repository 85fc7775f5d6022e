"""Loading: drafts are completed, checked against the book, compared with what it holds, and stored."""
