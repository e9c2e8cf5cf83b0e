"""The paper's tables and figures, those of the audit, and the verdict in words."""
