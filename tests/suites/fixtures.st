(* Every test here must pass: each starts afresh, after SETUP. *)
VAR_GLOBAL shared : INT := 5; END_VAR

PROGRAM Tally
VAR_IN_OUT total : INT; END_VAR
VAR step_size : INT := 2; lamp AT %QX0.3 : BOOL := TRUE; button AT %IX0.0 : BOOL; END_VAR
  total := total + step_size;
  shared := shared + 1;
  lamp := button;
END_PROGRAM

TEST 'a program may be looked into, and written to'
  VAR own : INT := 9; END_VAR
  ASSERT_TRUE(%QX0.3);
  uut.step_size := 10;
  uut.total := 1;
  uut();
  ASSERT_EQ(uut.total, 11); ASSERT_EQ(shared, 6); ASSERT_EQ(own, 9); ASSERT_FALSE(uut.lamp);
  %IX0.0 := TRUE;
  uut(total := own);
  ASSERT_EQ(own, 19); ASSERT_TRUE(%QX0.3);
END_TEST

SETUP
  VAR uut : Tally; prepared : INT := 40; END_VAR
  VAR CONSTANT SIZE : INT := 3; END_VAR
  prepared := prepared + 2;
END_SETUP

TEARDOWN
  ASSERT_EQ(prepared, 42);
END_TEARDOWN

TEST 'nothing is left of the test before'
  VAR row : ARRAY[1..SIZE] OF INT; END_VAR
  ASSERT_EQ(uut.step_size, 2); ASSERT_EQ(shared, 5); ASSERT_FALSE(%IX0.0); ASSERT_EQ(row[1], 0);
  ASSERT_EQ(TIME(), T#0s);
END_TEST

TEST 'it may end at once'
  RETURN;
  ASSERT_TRUE(FALSE);
END_TEST
