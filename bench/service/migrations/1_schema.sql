-- 40 tables: the three that an order writes to, and 37 that the next file fills.
create table orders (id serial primary key, reference text not null unique, total int not null);
create table order_lines (id serial primary key, order_id int not null references orders, product text not null, quantity int not null);
create table payments (id serial primary key, order_id int not null references orders, charge text not null);
create index on order_lines (order_id);
create index on payments (order_id);

do $$ begin
  for n in 1..37 loop
    execute format('create table lookup_%s (id serial primary key, name text not null)', n);
  end loop;
end $$;
