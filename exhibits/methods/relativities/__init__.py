"""Class and territory relativities: one-way, minimum bias and GLM."""
