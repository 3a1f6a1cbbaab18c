(* Every test here must pass, with a loop budget of 1,000. The counts follow from the periods. *)
VAR_GLOBAL fast_runs, slow_runs : DINT; END_VAR
PROGRAM Fast fast_runs := fast_runs + 1; END_PROGRAM
PROGRAM Slow VAR last : TIME; END_VAR slow_runs := slow_runs + 1; last := TIME(); END_PROGRAM
CONFIGURATION Plant
  TASK quick(INTERVAL := T#20ms, PRIORITY := 1);
  TASK lazy(INTERVAL := T#50ms, PRIORITY := 2);
  PROGRAM one WITH quick : Fast;
  PROGRAM two WITH lazy : Slow;
END_CONFIGURATION

FUNCTION_BLOCK Busy
VAR i : DINT; END_VAR
  FOR i := 1 TO 900 DO END_FOR;
END_FUNCTION_BLOCK

TEST 'the configuration keeps its schedule'
  SCAN_FOR(T#1s);
  ASSERT_EQ(fast_runs, 50); ASSERT_EQ(slow_runs, 20); ASSERT_EQ(two.last, T#950ms);
  SCAN_UNTIL(slow_runs = 22, T#60ms);
  ASSERT_EQ(TIME(), T#1050ms);
END_TEST

TEST 'two stretches of scans join up'
  VAR p : Fast; END_VAR
  SCAN_FOR(T#0s, p); SCAN_FOR(T#25ms, p); SCAN_ONCE(p); SCAN_FOR(T#10ms, p, p);
  ASSERT_EQ(fast_runs, 6); ASSERT_EQ(TIME(), T#40ms);
END_TEST

TEST 'a time limit takes in its last moment'
  VAR t : TON; END_VAR
  SCAN_PERIOD(T#1ms);
  SCAN_UNTIL(t.Q, T#1s, t(IN := TRUE, PT := T#1s));
  ASSERT_EQ(TIME(), T#1s);
END_TEST

TEST 'a call leaves the clock alone'
  VAR t : TON; ns : DINT := 50000000; END_VAR
  t(IN := TRUE, PT := T#1s);
  ADVANCE_TIME(100000000); ADVANCE_TIME(ns); ADVANCE_TIME(T#0.85s);
  ASSERT_FALSE(t.Q);
  t();
  ASSERT_TRUE(t.Q);
END_TEST

TEST 'each scan has a loop budget of its own'
  VAR b : Busy; i : INT; END_VAR
  FOR i := 1 TO 900 DO b(); SCAN_FOR(T#30ms, b); END_FOR;
  ASSERT_EQ(b.i, 901);
END_TEST

TEST 'an invariant holds only from its line on'
  VAR p : Fast; END_VAR
  SCAN_ONCE(p);
  ASSERT_ALWAYS(fast_runs > 1);
  SCAN_FOR(T#1s, p);
END_TEST
