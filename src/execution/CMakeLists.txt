kermack_folder(execution USES commands)
