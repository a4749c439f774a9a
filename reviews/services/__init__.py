"""Every write, and the reads that pages and the API share. Import the module that you need."""
