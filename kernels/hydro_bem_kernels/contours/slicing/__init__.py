"""From the text of a mesh to its sections. Only a mesh compiles these."""
