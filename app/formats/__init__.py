"""Files in and out: `importers` reads fields and harvesters, and `exporters` writes plans."""
