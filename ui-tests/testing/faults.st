// plcc test
{external} FUNCTION read_the_bus : INT END_FUNCTION (* FAIL *)
PROGRAM Divide
VAR left : INT := 3; share : INT; END_VAR
  left := left - 1;
  share := 10 / left; (* FAIL *)
END_PROGRAM
CONFIGURATION Plant TASK t(INTERVAL := T#1s); PROGRAM main WITH t : Divide; END_CONFIGURATION
TEARDOWN ASSERT_NEQ(main.left, 2); END_TEARDOWN (* FAIL *)
TEST 'in the configuration' SCAN_FOR(T#1m); END_TEST
TEST 'in C that is not there' ASSERT_EQ(read_the_bus(), 0); END_TEST
TEST 'in the teardown' SCAN_ONCE(); END_TEST
TEST 'the rest go on' ASSERT_EQ(main.left, 3); END_TEST
