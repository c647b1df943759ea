"""What is declared and not coded: each language's words, the roles of names, and the vendors."""
