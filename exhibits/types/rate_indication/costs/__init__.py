"""What a rate provides for besides the losses of the experience: catastrophes, reinsurance, expenses and profit."""
