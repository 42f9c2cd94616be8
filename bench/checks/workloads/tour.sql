-- Visits as much of SQLite and its shell as one script can, above all what they call through
-- pointers. It needs an empty database; an empty name gives a temporary one on disk.
PRAGMA foreign_keys = ON;
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA cache_size = 10;

-- Schema.
CREATE TABLE author(id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE COLLATE NOCASE,
                    born INT CHECK (born > 0) DEFAULT 1900);
CREATE TABLE book(id INTEGER PRIMARY KEY,
                  author REFERENCES author ON DELETE CASCADE ON UPDATE SET NULL,
                  title TEXT, price REAL, cover BLOB, taxed AS (price * 1.2) STORED);
CREATE TABLE tag(book INT, word TEXT, uses INT, PRIMARY KEY (book, word)) WITHOUT ROWID, STRICT;
CREATE TEMP TABLE log(entry);
CREATE INDEX by_author ON book(author, price DESC);
CREATE INDEX by_title ON book(lower(title)) WHERE price > 10;
CREATE VIEW shelf AS SELECT name, title, price FROM author JOIN book ON book.author = author.id;
CREATE TRIGGER shelve INSTEAD OF INSERT ON shelf BEGIN
    SELECT RAISE(IGNORE) WHERE new.name IS NULL;
    INSERT OR IGNORE INTO author(name) VALUES (new.name);
END;
CREATE TEMP TRIGGER audit AFTER UPDATE OF price ON book WHEN new.price <> old.price BEGIN
    INSERT INTO log VALUES (old.title);
END;

-- Changes and transactions.
BEGIN;
WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 40)
INSERT INTO author(name, born) SELECT printf('author %03d', i), 1900 + i FROM n;
INSERT INTO book(author, title, price, cover)
SELECT value % 40 + 1, 'title ' || hex(value * 7919), value % 53 + 0.5, zeroblob(value % 7 * 900)
FROM generate_series(1, 600);
INSERT INTO tag SELECT id, substr(title, -2), 1 FROM book;
INSERT INTO tag SELECT book, word, 1 FROM tag WHERE book < 9
ON CONFLICT DO UPDATE SET uses = uses + excluded.uses RETURNING *;
INSERT INTO shelf VALUES ('someone', 'something', 1), (NULL, NULL, NULL);
SAVEPOINT trial;
UPDATE book SET price = price + born % 3 FROM author WHERE author.id = book.author;
DELETE FROM author WHERE id % 3 = 0;
ROLLBACK TO trial;
RELEASE trial;
REPLACE INTO author(id, name) VALUES (1, 'first');
COMMIT;
BEGIN;
DELETE FROM tag;
ROLLBACK;
ANALYZE;

-- Queries.
SELECT name, count(*), sum(price), avg(price), total(price), min(title), max(price),
       group_concat(DISTINCT title) FROM shelf GROUP BY name HAVING count(*) > 2 ORDER BY 3 LIMIT 3;
SELECT count(*) FROM author FULL JOIN book USING (id) LEFT JOIN tag ON tag.book = book.id;
SELECT count(*) FROM book a JOIN book b ON a.taxed = b.price WHERE a.author IN (1, 2) OR a.id = 9;
SELECT id FROM book WHERE (author, price) > (39, 20) AND price BETWEEN 1 AND 40
   AND EXISTS (SELECT 1 FROM tag WHERE tag.book = book.id) AND author NOT IN (SELECT 1);
SELECT born FROM author UNION SELECT id FROM book INTERSECT SELECT book FROM tag
EXCEPT SELECT 2 ORDER BY 1 DESC NULLS LAST LIMIT 2 OFFSET 1;
SELECT DISTINCT CASE WHEN price < 9 THEN 'low' ELSE CAST(price AS INT) END
FROM (SELECT * FROM book ORDER BY title COLLATE RTRIM, cover) WHERE title LIKE 't%1' LIMIT 2;
SELECT length(cover) FROM book ORDER BY randomblob(5000) LIMIT -1 OFFSET 560;
SELECT row_number() OVER w, rank() OVER w, dense_rank() OVER w, percent_rank() OVER w,
       cume_dist() OVER w, ntile(3) OVER w, lag(id) OVER w, lead(id) OVER w, first_value(id) OVER w,
       last_value(id) OVER w, nth_value(id, 2) OVER w, group_concat(id) OVER r, count(*) OVER r,
       sum(id) FILTER (WHERE id > 50) OVER r, max(id) OVER r, json_group_array(id) OVER r
FROM book WHERE author < 3
WINDOW w AS (PARTITION BY author ORDER BY price),
       r AS (ORDER BY price RANGE BETWEEN 5 PRECEDING AND 1 FOLLOWING);
EXPLAIN QUERY PLAN SELECT * FROM shelf WHERE lower(title) = 'x' AND price > 10;
EXPLAIN UPDATE book SET price = 1 WHERE id = 2;

-- Functions, collations and virtual tables.
SELECT abs(-1), char(65), coalesce(NULL, 1), iif(1, 2, 3), instr('ab', 'b'), ltrim(' a'), max(1, 2),
       nullif(1, 2), quote(x'00'), random(), replace('a', 'a', 'b'), round(1.55, 1), sign(2),
       typeof(1), unicode('a'), upper('a'), 'a' GLOB '[a-c]*', changes(), total_changes(),
       last_insert_rowid(), sqlite_version(), sqlite_source_id(), sqlite_compileoption_get(0);
SELECT date('2024-02-29', '+1 year', 'start of month'), time('now', 'localtime'), julianday('now'),
       datetime(0, 'unixepoch', 'weekday 2'), strftime('%j %W', 'now'), unixepoch(), current_date;
SELECT json_set('{"a":[1]}', '$.b', json_object('c', json_array(1, 2.5))), '{"a":1}' ->> '$.a',
       json_patch('{"a":1}', '{"a":null}'), json_remove('[1,2]', '$[0]'), json_type('1'),
       json_valid('['), json_quote('a'), json_array_length('[1]'), json_extract('[1]', '$[0]');
SELECT json_group_object(fullkey, type) FROM json_tree('{"a":[1,{"b":null}]}');
SELECT key, value FROM json_each('[1,2]');
SELECT name FROM pragma_table_info('book');
SELECT candidate FROM completion('sel');
SELECT hex(sha3('a')), 'abc' REGEXP '^a(b|x)+c?$', decimal_mul('1.5', '2'), decimal_sum('1'),
       ieee754(2.5), 'a9' < 'a10' COLLATE uint;

-- Upkeep.
ALTER TABLE book ADD COLUMN note TEXT DEFAULT '';
ALTER TABLE book RENAME COLUMN title TO heading;
ALTER TABLE book DROP COLUMN note;
ALTER TABLE author RENAME TO writer;
REINDEX;
PRAGMA integrity_check;
PRAGMA foreign_key_check;
PRAGMA table_list;
PRAGMA optimize;
ATTACH ':memory:' AS spare;
CREATE TABLE spare.copy AS SELECT * FROM book;
DETACH spare;
DELETE FROM book WHERE id > 100;
PRAGMA incremental_vacuum;
VACUUM;
PRAGMA journal_mode = WAL;
UPDATE book SET price = 2;
PRAGMA wal_checkpoint(TRUNCATE);
PRAGMA journal_mode = DELETE;

-- The shell.
.tables
.schema --indent
.indexes
.databases
.dump writer
.sha3sum
.lint fkey-indexes
.backup :memory:
.parameter set :least 3
.trace stdout
.progress 50 --quiet
.auth on
.mode box
SELECT * FROM shelf WHERE price < :least LIMIT 2;
.auth off
.trace off
.mode json
SELECT * FROM shelf LIMIT 2;
.mode csv
SELECT * FROM shelf LIMIT 2;
.mode insert
.stats on
SELECT * FROM shelf LIMIT 2;
.stats off
DROP TRIGGER audit;
DROP VIEW shelf;
DROP INDEX by_title;
DROP TABLE book;
