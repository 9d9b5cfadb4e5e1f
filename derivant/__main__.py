from derivant.cli import main

main()
