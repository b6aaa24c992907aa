"""Movies, figures and slides, drawn off screen by the window's own views.

`saving` and `talk_saving` hold the public functions. They, and the window's export queue, describe
an export as one of the `requests`, with its `options`. `writing` carries a request out, either in
this process or in the one that `child_process` starts.
"""
