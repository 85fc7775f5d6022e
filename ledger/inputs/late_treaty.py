"""What to do with a treaty whose term began in a closed period. Every refusal that it can meet says the same."""

LATE_TREATY = (
    "A treaty whose term began in a closed period is recognised at the start of its term, and loaded with `ifrs17 "
    "restate PATH --reason TEXT`, after `ifrs17 unlock` if that period is signed off. To leave the closes as they are, "
    "begin its term and its group in the open period, and give the earlier part as a group held of its own, with its "
    "premium and recoveries in `cashflows` (docs/reinsurance.md)."
)
