create table notes (id serial primary key, text text not null, tags text[] not null default '{}');
