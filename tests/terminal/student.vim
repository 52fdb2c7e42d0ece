" A student in Neovim: they make a typing slip, and then take hints and fixes until the program is proved.

function Shown() abort
  return join(map(luaeval('vim.diagnostic.get(0)'), 'v:val.message'), "\n")
endfunction

function Await(what, IsSo) abort
  if wait(90000, {-> a:IsSo() && Shown() !~# 'still running'}) != 0
    throw 'still waiting for ' . a:what . ' in: ' . Shown()
  endif
endfunction

function Act() abort
  call cursor(luaeval('vim.diagnostic.get(0)')[0].lnum + 1, 1)
  lua vim.lsp.buf.code_action()
endfunction

lua vim.ui.select = function(actions, _, choose) choose(actions[1]) end

try
  call Await('the mistakes', {-> Shown() =~# 'is_prime(2)' && Shown() =~# 'Mistake 1 of'})
  call append(4, 'total++;')
  call Await('the error', {-> Shown() =~# '`total` is not declared'})
  undo
  call Await('no error', {-> Shown() !~# 'total'})
  while Shown() !~# 'proved to give'
    for s:step in range(2, 5)
      call Act()
      call Await('a hint', {-> Shown() =~# 'Mistake 1 of \d, hint ' . s:step})
    endfor
    call Act()
    call Await('the fix', {-> &modified})
    write
    call Await('the next answer', {-> Shown() =~# 'Mistake 1 of \d, hint 1\|proved to give'})
  endwhile
  quitall!
catch
  call writefile([v:exception], '/dev/stderr')
  cquit
endtry
