"""Run rules: `infer`, `query` and `entails`.

`questions` is the way in. One of `inquiries/` works on the question in a supervised process, with
an engine. `results/`, `proofs/` and `warnings` turn what it finds into what people read.
"""
