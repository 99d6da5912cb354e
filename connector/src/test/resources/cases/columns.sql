-- case: columns are added with defaults, and comments and defaults change
CREATE TABLE notes (id INT) USING colstore;
INSERT INTO notes VALUES (1);
ALTER TABLE notes ADD COLUMNS (label STRING DEFAULT 'none', price DECIMAL(22,2) DEFAULT 1.5, extra DATE);
ALTER TABLE notes ALTER COLUMN label SET DEFAULT 'later';
ALTER TABLE notes ALTER COLUMN id COMMENT 'the key';
INSERT INTO notes (id) VALUES (2);
SELECT * FROM notes;
SELECT id FROM notes WHERE label = 'none' AND price > 1 AND extra IS NULL;

-- case: files know a column by its id, not by its name or place (colstore only)
CREATE TABLE moves (a INT, b STRING, c FLOAT) USING colstore;
INSERT INTO moves VALUES (1, 'one', 0.5);
ALTER TABLE moves RENAME COLUMN A TO b2;
ALTER TABLE moves RENAME COLUMN b TO a;
ALTER TABLE moves ALTER COLUMN c FIRST;
ALTER TABLE moves ALTER COLUMN c TYPE DOUBLE;
ALTER TABLE moves ALTER COLUMN b2 TYPE DECIMAL(30,2);
ALTER TABLE moves ADD COLUMN b STRING AFTER c;
ALTER TABLE moves ALTER COLUMN b2 TYPE STRING;
--> error: widened
INSERT INTO moves VALUES (1e300, 'new', 1e20, 'two');
SELECT * FROM moves;
--> 0.5 | NULL | 1.00 | one
--> 1.0E300 | new | 100000000000000000000.00 | two

-- case: fields change inside structs, arrays and maps (colstore only)
CREATE TABLE deep (id INT, list ARRAY<STRUCT<x: INT, y: INT>>, dict MAP<INT, STRUCT<code: VARCHAR(2)>>) USING colstore;
INSERT INTO deep VALUES (1, array((1, 2), NULL), map(1, named_struct('code', 'ab')));
ALTER TABLE deep DROP COLUMN list.element.x;
ALTER TABLE deep ADD COLUMN list.element.x STRING;
ALTER TABLE deep ALTER COLUMN list.element.y TYPE BIGINT;
ALTER TABLE deep RENAME COLUMN dict.value.code TO short;
ALTER TABLE deep ADD COLUMN dict.value.long VARCHAR(4) FIRST;
ALTER TABLE deep ALTER COLUMN dict.key TYPE BIGINT;
ALTER TABLE deep ADD COLUMN origin STRUCT<n: INT, tags: ARRAY<STRING>> DEFAULT named_struct('n', 4, 'tags', array('t'));
ALTER TABLE deep ADD COLUMN origin.first INT FIRST;
--> error: INVALID_DEFAULT_VALUE
ALTER TABLE deep ALTER COLUMN origin DROP DEFAULT;
ALTER TABLE deep ADD COLUMN origin.first INT FIRST;
INSERT INTO deep VALUES (2, array((5000000000, 's')), map(2, ('wxyz', 'cd')), NULL);
INSERT INTO deep VALUES (3, NULL, map(3, ('w', 'too long')), NULL);
--> error: EXCEED_LIMIT_LENGTH
SELECT * FROM deep;
--> 1 | [{2, null}, null] | {1 -> {null, ab}} | {null, 4, [t]}
--> 2 | [{5000000000, s}] | {2 -> {wxyz, cd}} | NULL

-- case: NOT NULL holds for old rows too (colstore only)
CREATE TABLE needs (id INT NOT NULL) USING colstore;
INSERT INTO needs VALUES (1);
ALTER TABLE needs ADD COLUMN bare INT NOT NULL;
--> error: NOT NULL
ALTER TABLE needs ADD COLUMN filled INT NOT NULL DEFAULT 3;
UPDATE needs SET id = NULL;
--> error: NOT_NULL_ASSERT_VIOLATION
ALTER TABLE needs ALTER COLUMN id DROP NOT NULL;
UPDATE needs SET id = NULL;
SELECT * FROM needs;
--> NULL | 3

-- case: a CHECK binds every new row, and holds on to its columns (colstore only)
CREATE TABLE ages (who STRING, age INT, CONSTRAINT sane CHECK (age + 0 BETWEEN 0 AND 150)) USING colstore TBLPROPERTIES ('deltaRows' = '1');
INSERT INTO ages VALUES ('a', 30), ('b', NULL), ('c', 70);
ALTER TABLE ages ADD CONSTRAINT young CHECK (age < 50);
--> error: NEW_CHECK_CONSTRAINT_VIOLATION
ALTER TABLE ages ADD CONSTRAINT named CHECK (who IS NOT NULL);
INSERT INTO ages VALUES ('d', 1), ('e', 151);
--> error: CHECK_CONSTRAINT_VIOLATION
UPDATE ages SET age = -age;
--> error: sane
MERGE INTO ages USING (SELECT * FROM VALUES (5) AS s(n)) s ON age = n WHEN NOT MATCHED THEN INSERT (age) VALUES (n);
--> error: named
MERGE INTO ages USING (SELECT * FROM VALUES (70) AS s(n)) s ON age = n WHEN MATCHED THEN DELETE;
ALTER TABLE ages RENAME COLUMN age TO years;
--> error: sane
ALTER TABLE ages DROP COLUMN who;
--> error: named
ALTER TABLE ages ADD CONSTRAINT pk PRIMARY KEY (who);
--> error: primaryKey
ALTER TABLE ages DROP CONSTRAINT sane;
INSERT INTO ages VALUES ('f', 200);
SELECT * FROM ages;
--> a | 30
--> b | NULL
--> f | 200
