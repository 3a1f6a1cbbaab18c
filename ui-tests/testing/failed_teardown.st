// plcc test
SETUP VAR n : INT; END_VAR END_SETUP
TEARDOWN
  ASSERT_EQ(n, 0); (* FAIL *)
  ASSERT_ALWAYS(n = 0); (* FAIL *)
END_TEARDOWN
TEST 'both fail' n := 1; ASSERT_EQ(n, 2); END_TEST (* FAIL *)
TEST 'the invariant checks nothing' END_TEST
