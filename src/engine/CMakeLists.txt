kermack_folder(engine USES support table math expr model sd epi stan infer diagnose results run
               TEST_LIBRARIES kermack_commands)
