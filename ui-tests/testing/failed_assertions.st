// plcc test
TYPE Mode : (Off, Slow, Fast); END_TYPE
SETUP VAR n : INT := 3; limit : INT := 3; m : Mode; s : STRING := 'a$Nb'; zero : REAL; END_VAR END_SETUP
TEST 'equal' ASSERT_EQ(n, 4, 'it''s off'); n := 1 / (n - 3); END_TEST (* FAIL *)
TEST 'not equal' ASSERT_NEQ(m, Off); END_TEST (* FAIL *)
TEST 'greater' ASSERT_GT(n, limit); END_TEST (* FAIL *)
TEST 'less' ASSERT_LT(n, 3); END_TEST (* FAIL *)
TEST 'at least' ASSERT_GE(TIME(), T#2s); END_TEST (* FAIL *)
TEST 'at most' ASSERT_LE(s, 'a'); END_TEST (* FAIL *)
TEST 'one that passes' ASSERT_EQ(n, 3); END_TEST
TEST 'true' ASSERT_TRUE(n * 2 > 6); END_TEST (* FAIL *)
TEST 'false' ASSERT_FALSE(n = 3); END_TEST (* FAIL *)
TEST 'near' ASSERT_NEAR(zero, 0.5, 0.25); END_TEST (* FAIL *)
TEST 'not a number' ASSERT_NEAR(zero / zero, 0.0, 1.0); END_TEST (* FAIL *)
TEST 'a distance that overflows' ASSERT_NEAR(DINT#2147483647, DINT#-2147483648, 1); END_TEST (* FAIL *)
TEST 'уровень' ASSERT_TRUE(m = Fast, 'насос стоит'); END_TEST (* FAIL *)
