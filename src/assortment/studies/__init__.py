"""The paper's three studies of the scenario model (§4.2.3.3–4.2.3.5), for shelves that the user names."""
