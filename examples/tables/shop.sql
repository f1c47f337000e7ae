CREATE TABLE IF NOT EXISTS totals (customer integer PRIMARY KEY, amount numeric(10, 2) NOT NULL);

-- `paid` is a name for a query, and no table.
INSERT INTO totals (customer, amount)
WITH paid AS (SELECT * FROM shop.orders WHERE state = 'paid')
SELECT c.id, sum(p.price * (1 - p.discount))
FROM customers c LEFT JOIN paid p ON p.customer = c.id
GROUP BY c.id;

UPDATE customers SET level = level + 1
WHERE id IN (SELECT customer FROM totals WHERE amount BETWEEN 100 AND 1000);

DELETE FROM carts WHERE NOT EXISTS (SELECT 1 FROM customers WHERE id = carts.customer);
DROP TABLE totals, "Old Totals";
