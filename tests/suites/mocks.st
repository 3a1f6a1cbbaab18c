(* Every test here must pass. *)
TYPE Pair : STRUCT a, b : INT; END_STRUCT; END_TYPE
FUNCTION Raw : INT VAR_INPUT channel : INT; END_VAR Raw := channel * 100; END_FUNCTION
FUNCTION Label : STRING Label := 'real'; END_FUNCTION
FUNCTION Both : Pair Both.a := 1; END_FUNCTION
{external} FUNCTION read_the_bus : INT END_FUNCTION

FUNCTION_BLOCK Inner VAR_OUTPUT runs : INT; END_VAR runs := runs + 1; END_FUNCTION_BLOCK
FUNCTION_BLOCK Outer
VAR first, second : Inner; delay : TON; END_VAR
VAR_OUTPUT value : INT; done : BOOL; END_VAR
  first(); second(); second();
  delay(IN := TRUE, PT := T#1h, Q => done);
  value := Raw(2);
END_FUNCTION_BLOCK

TEST 'a mock is of one instance'
  VAR o, other : Outer; END_VAR
  MOCK o.second;
  MOCK_VERIFY_CALL_COUNT(o.second, 0);
  o(); other();
  ASSERT_EQ(o.first.runs, 1); ASSERT_EQ(o.second.runs, 0); ASSERT_EQ(other.second.runs, 2);
  MOCK_VERIFY_CALLED(o.second);
  MOCK_VERIFY_CALL_COUNT(o.second, 2, 'twice in a scan');
END_TEST

TEST 'a first member is not its owner'
  VAR o, skipped : Outer; END_VAR
  MOCK o.first;
  MOCK skipped;
  o(); skipped();
  ASSERT_EQ(o.first.runs, 0); ASSERT_EQ(o.value, 200); ASSERT_EQ(skipped.value, 0);
END_TEST

TEST 'a mock takes inputs, and its outputs can be set'
  VAR o : Outer; END_VAR
  MOCK o.delay;
  o.delay.Q := TRUE;
  o();
  ASSERT_TRUE(o.done); ASSERT_EQ(o.delay.PT, T#1h);
END_TEST

TEST 'a mocked function gives the latest value'
  VAR o : Outer; p : Pair := (a := 3, b := 4); q : Pair; END_VAR
  MOCK_FUNCTION Raw RETURNS 7;
  o();
  ASSERT_EQ(o.value, 7);
  MOCK_FUNCTION Raw RETURNS o.value + 1;
  MOCK_FUNCTION Label RETURNS 'fake';
  MOCK_FUNCTION Both RETURNS p;
  MOCK_FUNCTION read_the_bus RETURNS -5;
  q := Both();
  ASSERT_EQ(Raw(1), 8); ASSERT_EQ(Label(), 'fake'); ASSERT_EQ(q.b, 4);
  ASSERT_EQ(read_the_bus(), -5);
  MOCK_VERIFY_CALL_COUNT(Raw, 2);
END_TEST

TEST 'the real ones are back'
  VAR o : Outer; END_VAR
  o();
  ASSERT_EQ(o.value, 200); ASSERT_EQ(o.second.runs, 2); ASSERT_EQ(Label(), 'real');
END_TEST
