SETUP
  VAR drill : Drill; END_VAR
  drill.at_top := TRUE;
  ASSERT_ALWAYS(NOT (drill.up AND drill.down), 'the motor cannot turn both ways');
END_SETUP

TEST 'waits for Start'
  SCAN_FOR(T#1h, drill);
  ASSERT_TRUE(drill.Idle.X);
END_TEST

TEST 'dwells for half a second'
  VAR arrived : TIME; END_VAR
  SCAN_UNTIL(drill.down, T#10ms, drill(start := TRUE));
  SCAN_ONCE(drill(at_top := FALSE, at_bottom := TRUE));
  arrived := TIME();
  SCAN_UNTIL(drill.up, T#1s, drill);
  ASSERT_EQ(TIME() - arrived, T#500ms);
END_TEST
