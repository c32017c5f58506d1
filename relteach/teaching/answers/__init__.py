"""Answer keys: one module a lesson, each with a dict `QUESTIONS`.

Students' saved notebooks name these keys, so a key is never renamed, removed or reused.
"""
