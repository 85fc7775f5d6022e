"""What the tests share: small books written inline, random books, and the simple model."""
