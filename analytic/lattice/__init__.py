"""What the chains of more than one dimension share: redials, and centers of several queues.

They are not reversible, so neither detection nor rational approximation has a proof for them. Both
are uniformized, and drop each state while its chance is negligible. The mass dropped is the error.
"""
