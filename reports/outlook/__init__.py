"""Looking ahead: forecasts, what-ifs, the savings projection and prudential figures. None of it stores anything."""
