from hypothesis import HealthCheck, settings

from proofs_tests.support.profile import scaled

# Seeded and free of deadlines, so that a loaded machine gives the same outcome.
settings.register_profile(
    "cmfo",
    max_examples=scaled(40, 1000),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("cmfo")
