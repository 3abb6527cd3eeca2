from pitchspell.cli import main

main(prog_name="pitchspell")
