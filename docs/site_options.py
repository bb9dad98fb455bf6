"""A Griffe extension: the reference shows a function's options, which its source only names."""

import inspect
from importlib import import_module

import griffe


class DeclaredOptions(griffe.Extension):
    def on_function_instance(self, *, func, **_):
        if not any(
            decorator.callable_path.endswith(".with_options") for decorator in func.decorators
        ):
            return
        function = getattr(import_module(func.module.path), func.name)
        func.docstring.value = function.__doc__
        keywords = [
            griffe.Parameter(name, kind=griffe.ParameterKind.keyword_only, default=repr(p.default))
            for name, p in inspect.signature(function).parameters.items()
            if name not in func.parameters
        ]
        *own, _options = func.parameters
        func.parameters = griffe.Parameters(*own, *keywords)
