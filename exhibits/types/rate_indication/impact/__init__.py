"""The effect of the new rates on the policies in force."""
