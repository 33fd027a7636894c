"""The paper's training method: features, n-gram lexicons, spans, the collator, recipes and the Trainer."""
