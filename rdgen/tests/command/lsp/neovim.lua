-- Edits main.ebnf through Neovim's own client, set up by the lines of docs/editors.md.

local function wait(what, holds)
  assert(vim.wait(60000, holds, 10), 'waited in vain for ' .. what)
end

local function has_text(text)
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n'):find(text, 1, true) ~= nil
end

local function ask(method, extra)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), extra or {})
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000))
  return answer.result
end

local function drive()
  vim.cmd('set hidden | filetype on | edit main.ebnf')
  wait('the error', function() return #vim.diagnostic.get(0) == 1 end)
  local mistake = vim.diagnostic.get(0)[1]
  assert(mistake.lnum == 3 and mistake.col == 15 and mistake.end_col == 20, vim.inspect(mistake))

  vim.api.nvim_win_set_cursor(0, { 4, 16 })
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  wait('the quick fix', function() return has_text('| call ;') and #vim.diagnostic.get(0) == 0 end)

  wait('the function', function() return ask('hover').contents.value:find('fn parse_call') end)
  assert(#ask('completion') == 3)
  assert(#ask('references', { context = { includeDeclaration = true } }) == 3)

  local parts = vim.fn.readfile('lib/the parts.ebnf')
  vim.fn.writefile({ 'call = (' }, 'lib/the parts.ebnf')
  wait('the change on disk', function() return #vim.diagnostic.get(0) == 1 end)
  vim.fn.writefile(parts, 'lib/the parts.ebnf')
  wait('the old text', function() return #vim.diagnostic.get(0) == 0 end)

  local main = vim.api.nvim_get_current_buf()
  vim.lsp.buf.definition()
  wait('the definition', function() return vim.api.nvim_get_current_buf() ~= main end)
  assert(vim.fn.expand('<cword>') == 'call' and vim.fn.col('.') == 12)

  vim.lsp.buf.rename('use')
  wait('the new name', function() return has_text('*/ use =') end)

  vim.api.nvim_set_current_buf(main)
  vim.lsp.util.apply_text_edits(ask('formatting'), main, 'utf-16')
  vim.cmd('wall')
end

local passed, why = xpcall(drive, debug.traceback)
if not passed then io.stderr:write(why) end
vim.cmd(passed and 'quitall!' or 'cquit')
