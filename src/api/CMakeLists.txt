# Its tests also use the two functions that take words, which cli/ defines.
kermack_folder(api USES support model run engine execution report TEST_LIBRARIES kermack_cli)
