"""The code behind `cmfo bounds`: the paper's cost bounds for a formula, beside a real run."""
