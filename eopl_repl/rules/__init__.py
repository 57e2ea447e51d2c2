"""From the text of an equation to a form that parses, runs and shows itself.

`syntax/` splits a rules file into statements and reads their left sides. `analysis/` makes each
right side into `templates/`, which work on the values of `runtime/`. `loading` gathers a
language's statements into a `rulebook` of `productions`, and `forms` are what its `grammar` builds.
"""
