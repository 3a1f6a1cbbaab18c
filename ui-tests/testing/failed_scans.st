// plcc test --loop-budget 1000
PROGRAM Tank
VAR level : INT; END_VAR
  level := level + 1;
END_PROGRAM
SETUP
  VAR tank : Tank; END_VAR
  ASSERT_ALWAYS(tank.level < 200, 'it overflows'); (* FAIL *)
END_SETUP
TEST 'an invariant of the setup' SCAN_FOR(T#1m, tank); END_TEST
TEST 'an invariant after a plain call'
  ASSERT_ALWAYS(tank.level <> 1); (* FAIL *)
  tank(); tank();
END_TEST
TEST 'an invariant that comes too late'
  tank();
  ASSERT_ALWAYS(FALSE); (* FAIL *)
END_TEST
TEST 'a time limit' SCAN_UNTIL(tank.level > 150, T#1s, tank); END_TEST (* FAIL *)
TEST 'time backwards' ADVANCE_TIME(T#-1s); END_TEST (* FAIL *)
TEST 'the end of time' ADVANCE_TIME(T#100000d); SCAN_FOR(T#100000d, tank); END_TEST (* FAIL *)
TEST 'no period' SCAN_PERIOD(T#0s); END_TEST (* FAIL *)
TEST 'an endless loop' WHILE TRUE DO tank.level := 0; SCAN_ONCE(tank); END_WHILE; END_TEST (* FAIL *)
TEST 'not mocked' MOCK_VERIFY_CALLED(tank); END_TEST (* FAIL *)
TEST 'not called' MOCK tank; MOCK_VERIFY_CALLED(tank); END_TEST (* FAIL *)
TEST 'called too often' MOCK tank; tank(); MOCK_VERIFY_CALL_COUNT(tank, 0); END_TEST (* FAIL *)
TEST 'no room for a scan' tank(); SCAN_UNTIL(TRUE, T#9ms, tank); END_TEST (* FAIL *)
