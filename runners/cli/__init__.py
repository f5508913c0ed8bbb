"""The command line: flags, subcommands and printing."""

from runners.cli.parser import main as main
