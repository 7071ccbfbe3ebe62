from tdr.cli import main

main()
