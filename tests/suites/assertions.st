(* Every test here must pass. The expected values are arithmetic. *)
TYPE Mode : (Off, Slow, Fast); Percent : INT (0..100); END_TYPE

FUNCTION Next : INT
VAR_IN_OUT n : INT; END_VAR
  n := n + 1;
  Next := n;
END_FUNCTION

TEST 'each assertion, at its edge'
  ASSERT_EQ(2, 2); ASSERT_NEQ(2, 3); ASSERT_TRUE(TRUE); ASSERT_FALSE(FALSE, 'with a message');
  ASSERT_GT(3, 2); ASSERT_GE(2, 2); ASSERT_LT(-1, 0); ASSERT_LE(2, 2);
  ASSERT_NEAR(1.5, 1.0, 0.5); ASSERT_NEAR(1.0, 1.5, 0.5);
END_TEST

TEST "each kind of value"
  VAR
    m : Mode := Fast; p : Percent := 7; b : BYTE := 16#F0; r : REAL := 0.1; u : UINT := 3;
    big : ULINT := 18446744073709551615; s : STRING[5] := 'ab'; w : WSTRING := "é€";
    d : DATE := D#2026-01-31;
  END_VAR
  ASSERT_EQ(m, Fast); ASSERT_NEQ(Mode#Slow, m); ASSERT_EQ(p, 7); ASSERT_EQ(NOT b, 16#0F);
  ASSERT_EQ(r, 0.1); ASSERT_GT(big, 1); ASSERT_EQ(s, 'ab'); ASSERT_EQ(s, 'ab', 'a message');
  ASSERT_EQ(CONCAT(s, 'cdefgh'), 'abcdefgh'); ASSERT_LT(s, 'b'); ASSERT_EQ(w, "é€");
  ASSERT_GT(d, D#2025-12-31); ASSERT_NEAR(u, 5, 2); ASSERT_NEAR(T#1s, T#990ms, T#10ms);
  ASSERT_NEAR(u, 3.4, 0.5);
END_TEST

TEST 'values are compared as the operators do'
  VAR a : INT := 30000; u : UINT := 1; zero : LREAL; below : BOOL; END_VAR
  ASSERT_GT(a + a, a);
  ASSERT_EQ(a + a, 60000);
  below := u - 2 < u;
  IF below THEN ASSERT_LT(u - 2, u); ELSE ASSERT_GE(u - 2, u); END_IF;
  ASSERT_NEQ(zero / zero, zero / zero);
  ASSERT_NEAR(1.0 / zero, 1.0 / zero, 0.0);
END_TEST

TEST 'a value is worked out once'
  VAR n : INT; END_VAR
  ASSERT_NEAR(Next(n), 1, 0);
  ASSERT_TRUE(Next(n) = 2);
  ASSERT_EQ(n, 2);
END_TEST

TEST 'the words of tests are names too'
  VAR test, setup, mock, returns : INT; END_VAR
  test := 1; setup := 2; mock := test + setup; returns := mock;
  ASSERT_EQ(returns, 3);
END_TEST

TEST 'pointers'
  VAR n : INT; p : POINTER TO INT; END_VAR
  ASSERT_EQ(p, NULL);
  p := ADR(n);
  ASSERT_EQ(p, ADR(n)); ASSERT_TRUE(p <> 0);
END_TEST
