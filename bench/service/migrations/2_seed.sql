do $$ begin
  for n in 1..37 loop
    execute format('insert into lookup_%s (name) select ''row '' || n from generate_series(1, 10) n', n);
  end loop;
end $$;
