-- State that format 1 lays out in its own way: maps as keys, and ranks by processing time.

CREATE TABLE items (
  id INT, team STRING, tags MAP<STRING, INT>, seen AS PROCTIME(), PRIMARY KEY (id) NOT ENFORCED
) WITH ($upsert, $topic(items));

CREATE TABLE labels (tags MAP<STRING, INT>, label STRING, PRIMARY KEY (tags) NOT ENFORCED)
WITH ($upsert, $topic(labels));

CREATE TABLE counts (tags MAP<STRING, INT>, n BIGINT, PRIMARY KEY (tags) NOT ENFORCED)
WITH ($upsert, $topic(counts));
INSERT INTO counts SELECT tags, COUNT(*) FROM items GROUP BY tags;

CREATE TABLE kinds (team STRING, n BIGINT, PRIMARY KEY (team) NOT ENFORCED)
WITH ($upsert, $topic(kinds));
INSERT INTO kinds SELECT team, COUNT(DISTINCT tags) FROM items GROUP BY team;

CREATE TABLE labelled (id INT, label STRING, PRIMARY KEY (id) NOT ENFORCED)
WITH ($upsert, $topic(labelled));
INSERT INTO labelled SELECT i.id, l.label FROM items AS i JOIN labels AS l ON i.tags = l.tags;

CREATE TABLE newest (team STRING, id INT, PRIMARY KEY (team) NOT ENFORCED)
WITH ($upsert, $topic(newest));
INSERT INTO newest
SELECT team, id
FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY team ORDER BY seen DESC) AS place FROM items)
WHERE place = 1;

-- Format 1 ranks these by the clock, so each team has one such row at the savepoint.
CREATE TABLE newest_timed (team STRING, id INT, timed BOOLEAN, PRIMARY KEY (team) NOT ENFORCED)
WITH ($upsert, $topic(newest_timed));
INSERT INTO newest_timed
SELECT team, id, YEAR(seen) > 2000
FROM (
  SELECT *, ROW_NUMBER() OVER (PARTITION BY team ORDER BY seen DESC) AS place FROM items WHERE id > 2
)
WHERE place = 1;
