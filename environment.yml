# For conda and Binder. The versions are those of pyproject.toml; a test keeps the two in step.
name: femlite
channels:
  - conda-forge
dependencies:
  - python=3.12 # one version, since Binder reads a range as none
  - numpy>=1.26.1
  - scipy>=1.12
  - matplotlib-base>=3.9
  - ipywidgets>=8.1
  - anywidget>=0.9.13
  - ipykernel>=7.4
  - jupyterlab>=4.2
  - sympy>=1.12
  - meshio>=5.3.5
  - tqdm>=4.66
  - pygments>=2.16
  - pip
  - pip:
      - --editable .
