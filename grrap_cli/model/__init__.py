"""Problems, designs and results: frozen, validated, and free of I/O and of numpy."""
