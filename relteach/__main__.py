from relteach.cli import main

main()
